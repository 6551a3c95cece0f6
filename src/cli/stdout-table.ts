import type { Scene } from '../view/scene';
import { barsOf } from './bars';
import { screenOn } from './output';
import { tableOf } from './table';

export function tableForStdout(scene: Scene): string {
  const screen = screenOn(process.stdout);
  return screen ? barsOf(scene, screen) : tableOf(scene);
}
