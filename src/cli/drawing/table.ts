import { joinParts } from '../../view/format';
import type { Scene } from '../../view/scene';
import { screenOn } from '../output';
import { barsOf } from './bars';
import { sheetOf, type Block } from './rows';
import { alignerOf } from './screen';

const HEADER = ['Model group', 'Window', 'Left', 'Resets', ''];
const LEFT_COLUMN = 2;

export function tableForStdout(scene: Scene): string {
  const screen = screenOn(process.stdout);
  return screen ? barsOf(scene, screen) : tableOf(scene);
}

/** The table for a pipe or a file. Scripts read its columns, so they stay as they are. */
export function tableOf(scene: Scene): string {
  const { blocks, advice } = sheetOf(scene);
  const align = alignerOf([HEADER, ...blocks.flatMap(cellsOf)], LEFT_COLUMN);

  const texts = blocks.map((block) => {
    const lines = cellsOf(block);
    const body = [
      ...block.problems,
      ...(lines.length > 0 ? [HEADER, ...lines] : []).map(align),
      ...block.credits,
    ];
    return [`${block.title}  ${block.provenance}`, ...body.filter(Boolean).map((line) => `  ${line}`)]
      .map((line) => line.trimEnd())
      .join('\n');
  });
  return [...texts, advice].filter(Boolean).join('\n\n');
}

function cellsOf({ groups }: Block): string[][] {
  return groups.flatMap(({ label, rows }) =>
    rows.map(({ window, left, unusable, resets, remark }) => [
      label,
      window,
      left,
      resets || '-',
      joinParts(unusable, remark),
    ]),
  );
}
