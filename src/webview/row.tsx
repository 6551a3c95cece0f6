import { Component, type JSX } from 'preact';
import type { PanelModel, Row } from '../view/panel-model';
import { ChartFigure } from './chart';
import type { VisibleRow } from './tree-state';

interface Props {
  visible: VisibleRow;
  isCurrent: boolean;
  legend: PanelModel['legend'];
}

export class TreeRow extends Component<Props> {
  #drawn = '';

  /** Every update brings new objects, and few new figures. */
  override shouldComponentUpdate(next: Props): boolean {
    return fingerprintOf(next) !== this.#drawn;
  }

  override render(props: Props): JSX.Element {
    this.#drawn = fingerprintOf(props);
    const { row, level, position, siblings, open } = props.visible;
    return (
      <div
        role="treeitem"
        class={`row ${row.kind} ${row.stale ? 'stale' : row.tone}`}
        data-id={row.id}
        aria-level={level}
        aria-posinset={position}
        aria-setsize={siblings}
        aria-expanded={open}
        tabIndex={props.isCurrent ? 0 : -1}
      >
        {row.charts?.length ? (
          row.charts.map((chart) => <ChartFigure key={chart.title} chart={chart} legend={props.legend} />)
        ) : (
          <Cells row={row} />
        )}
      </div>
    );
  }
}

function fingerprintOf({ visible, isCurrent }: Props): string {
  return JSON.stringify([{ ...visible, row: { ...visible.row, children: null } }, isCurrent]);
}

function Cells({ row }: { row: Row }): JSX.Element {
  return (
    <>
      <span class="label" title={row.kind === 'notice' ? undefined : row.label}>
        {row.label}
      </span>
      {row.kind === 'limit' && <Bar bar={row.bar} />}
      {row.figure && <span class="figure">{row.figure}</span>}
      {row.detail && <span class="detail">{row.detail}</span>}
      {row.note && <span class="note">{row.note}</span>}
      {row.action && <button tabIndex={-1}>{row.action.label}</button>}
    </>
  );
}

function Bar({ bar }: { bar: Row['bar'] }): JSX.Element {
  if (!bar) return <span class="bar unmeasured" />;
  return (
    <span class="bar">
      {bar.percent > 0 && <span class="fill" style={{ width: `${bar.percent}%` }} />}
      {bar.tick !== null && <span class="tick" style={{ left: `${bar.tick}%` }} />}
    </span>
  );
}
