import { h, svg } from '../../core/dom.js';
import { effect, untracked } from '../../core/reactive.js';

/** @import { Curve, Line } from './curves.js' */

/** Leaves a margin above and below. @param {number} height */
const fromTop = (height) => (84 - 68 * height).toFixed(1);

/** @param {Line} line */
const path = (line) => 'M' + line.map(([x, y]) => `${(1000 * x).toFixed(1)} ${fromTop(y)}`).join('L');

/** Draws a curve behind glass, and again as its controls move. @param {() => Curve} curve */
export function plot(curve) {
  const layers = ['marks', 'shade', 'echoes', 'line'].map((name) => svg('path', { class: name }));
  effect(() => {
    const { line, base, echoes = [], marks = [] } = curve();
    const rules = marks.map((x) => `M${1000 * x} 0V100`).join('') + `M0 ${fromTop(base)}H1000`;
    [rules, `${path(line)}V${fromTop(base)}H0Z`, echoes.map(path).join(''), path(line)].forEach((d, i) => layers[i].setAttribute('d', d));
  });
  const { marks = [], captions = [] } = untracked(curve);
  return h('span.plot.glass', { 'aria-hidden': true },
    svg('svg', { viewBox: '0 0 1000 100', preserveAspectRatio: 'none' }, layers),
    captions.map((caption, i) => h('span.name', { '--at': marks[i] }, caption)));
}
