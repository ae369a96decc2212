/** Gets a page shared memory on a host that sets no headers, through the service worker of isolation-worker.ts. */

const TRIED = 'chapel-wasm isolation tried';
const PATIENCE_MILLISECONDS = 5000;

/** Reloads the page, once, if that can help. The promise is then never settled. */
export async function seekIsolation(): Promise<void> {
  try {
    if (crossOriginIsolated) return sessionStorage.removeItem(TRIED);
    if (sessionStorage.getItem(TRIED)) return;
    await navigator.serviceWorker.register('isolation.js');
    const patience = new Promise<never>((_, reject) => setTimeout(reject, PATIENCE_MILLISECONDS));
    await Promise.race([navigator.serviceWorker.ready, patience]);
    sessionStorage.setItem(TRIED, 'yes');
  } catch {
    // Service workers or storage are not allowed here. The page goes on to say what is missing.
    return;
  }
  location.reload();
  await new Promise(() => {});
}
