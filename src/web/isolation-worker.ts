/** A service worker that adds the headers of cross-origin isolation to the site's own files. It keeps nothing. */

interface FetchEvent extends Event {
  readonly request: Request;
  respondWith(response: Promise<Response>): void;
}

const isFetch = (event: Event): event is FetchEvent => 'respondWith' in event;

async function isolated(request: Request): Promise<Response> {
  const response = await fetch(request);
  // A redirection cannot be copied.
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  headers.set('Cross-Origin-Opener-Policy', 'same-origin');
  headers.set('Cross-Origin-Embedder-Policy', 'require-corp');
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}

addEventListener('fetch', (event) => {
  if (isFetch(event) && new URL(event.request.url).origin === location.origin)
    event.respondWith(isolated(event.request));
});
