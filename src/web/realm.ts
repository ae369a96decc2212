/** The script of the page by which a tab joins a program as a realm. */
import { embeddedHost } from '../runtime/embedding/api.js';
import { Session } from '../runtime/embedding/session.js';
import { platform, whatIsMissing } from '../runtime/host/browser-platform.js';
import { joinParts, type Socket } from '../runtime/realms/frames.js';
import { joinProgram } from '../runtime/realms/guest.js';
import { CanvasView } from './canvas-view.js';
import { byId } from './elements.js';

const canvas = new CanvasView(byId('canvas', HTMLElement));
const [title, status, notice] = ['title', 'status', 'notice'].map((id) => byId(id, HTMLElement));

function complain(text: string): void {
  notice.append(text);
  notice.hidden = false;
}

/** Nothing is sent before the program has spoken, so it need not be open yet. */
function connect(): Socket {
  const socket = new WebSocket(new URL('socket', location.href).href.replace(/^http/, 'ws'));
  socket.binaryType = 'arraybuffer';
  return {
    send: (head, body) => socket.send(joinParts(head, body)),
    listen(onFrame, onClose) {
      socket.onmessage = ({ data }: MessageEvent<unknown>) =>
        onFrame(data instanceof ArrayBuffer ? new Uint8Array(data) : new Uint8Array());
      socket.onclose = onClose;
    },
    close: () => socket.close(),
  };
}

async function join(): Promise<string> {
  const missing = whatIsMissing();
  if (missing) throw new Error(missing);
  const response = await fetch('program.wasm');
  if (!response.ok) throw new Error(`cannot load the program: status ${response.status}`);
  const host = embeddedHost(platform, (_, bytes) => complain(new TextDecoder().decode(bytes.slice())));
  const ended = await joinProgram({
    bytes: new Uint8Array(await response.arrayBuffer()),
    fileName: 'program.wasm',
    type: 'browser',
    socket: connect(),
    host,
    supervise: (setup, peers, pulse) =>
      new Session(
        host,
        { ...setup, embedding: { isLibrary: false } },
        { onPicture: (picture) => canvas.show(picture) },
        { peers, pulse },
      ),
    onProgress(stage, realm, name) {
      document.title = title.textContent = `${name.replace(/^.*[\\/]/, '')}, ${realm}`;
      status.textContent = stage === 'joined' ? 'Waiting for the other realms…' : 'Running…';
    },
  });
  return ended === 0 ? 'Finished' : `Ended with status ${ended}`;
}

void join()
  .catch((error: Error) => (complain(`error: ${error.message}`), 'Not joined'))
  .then((outcome) => (status.textContent = outcome));
