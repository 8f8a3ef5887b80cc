// Playing the instrument's sound in this tab.

import { notify } from '../core/notices.js';
import { Signal } from '../core/reactive.js';
import { player } from './player.js';

/** @import { Report } from './player.js' */

/** Whether the tab plays. It waits until the browser has seen the user touch the page, and is off only by choice. */
export const hearing = new Signal(/** @type {'waiting' | 'on' | 'off'} */ ('waiting'));

/** The seconds that this tab adds, and the gaps that it has played. */
export const delivery = new Signal({ latency: 0, gaps: 0 });

/** @type {{context: AudioContext, receiver: Worker} | null} */
let current = null;

/** Starts or stops the sound. Call it from a touch or a key press, or the browser stays silent. @param {boolean} on */
export function hear(on) {
  if (!on) {
    current?.receiver.terminate();
    void current?.context.close();
    current = null;
    hearing.set('off');
  } else if (current) {
    void current.context.resume();
  } else {
    const context = new AudioContext({ latencyHint: 'interactive' });
    current = { context, receiver: new Worker(new URL('receiver.js', import.meta.url), { type: 'module' }) };
    const giveUp = (/** @type {string} */ reason) => {
      if (current?.context !== context) return; // it was turned off meanwhile
      notify(reason, 'error');
      hear(false);
    };
    current.receiver.onerror = () => giveUp('The sound did not load. Check that keystack is running, and tap again.');
    start(context, current.receiver).catch((/** @type {Error} */ error) => giveUp(`This browser cannot play the sound: ${error.message}`));
  }
}

/** @param {AudioContext} context @param {Worker} receiver */
async function start(context, receiver) {
  const follow = () => current?.context === context && hearing.set(context.state === 'running' ? 'on' : 'waiting');
  context.onstatechange = follow;
  follow();
  await context.resume(); // a song waits for its first listener, so the socket waits for this

  const { port1, port2 } = new MessageChannel();
  const report = (/** @type {Report} */ { waiting, gaps }) =>
    delivery.set({ latency: waiting + context.baseLatency + (context.outputLatency || 0), gaps });
  // Browsers withhold AudioWorklet from a plain HTTP page on another machine.
  const node = await (window.isSecureContext ? workletNode : scriptNode)(context, port1, report);
  node.connect(context.destination);
  receiver.postMessage(null, [port2]);
}

/** @param {AudioContext} context @param {MessagePort} port @param {(report: Report) => void} report */
async function workletNode(context, port, report) {
  await context.audioWorklet.addModule(new URL('worklet.js', import.meta.url));
  const node = new AudioWorkletNode(context, 'keystack', { numberOfInputs: 0, outputChannelCount: [2] });
  node.port.onmessage = ({ data }) => report(data);
  node.port.postMessage(null, [port]);
  return node;
}

/** @type {(...args: Parameters<typeof workletNode>) => AudioNode} */
function scriptNode(context, port, report) {
  const fill = player(port, context.sampleRate, report);
  const node = context.createScriptProcessor(1024, 0, 2);
  node.onaudioprocess = ({ outputBuffer }) => fill(outputBuffer.getChannelData(0), outputBuffer.getChannelData(1));
  return node;
}
