// A worker that passes the sound from its socket to the player, so that no drawing can delay it.

import { keepConnected } from '../core/socket.js';

self.onmessage = ({ ports: [port] }) => {
  keepConnected('/socket/sound', {
    message: (data) => port.postMessage(data, typeof data === 'string' ? [] : [data]),
  });
};
