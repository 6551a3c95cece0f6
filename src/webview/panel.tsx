import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Action, PanelModel } from '../view/panel-model';
import { TreeRow } from './row';
import { afterKey, focusedRow, toggled, visibleRows, type TreeState } from './tree-state';

interface Props {
  model: PanelModel;
  state: TreeState;
  update: (state: TreeState) => void;
  act: (action: Action) => void;
}

export function Panel(props: Props): JSX.Element {
  const { empty, advice } = props.model;
  if (empty) return <EmptyState empty={empty} act={props.act} />;
  return (
    <>
      <h1>{props.model.treeLabel}</h1>
      {advice && <p class="advice">{advice}</p>}
      <Tree {...props} />
    </>
  );
}

function Tree({ model, state, update, act }: Props): JSX.Element {
  const tree = useRef<HTMLDivElement>(null);
  const rows = visibleRows(model.rows, state);
  const current = focusedRow(rows, state);

  // Focus follows the current row, but an update never takes it from elsewhere.
  const hadFocus = document.hasFocus() && (tree.current?.contains(document.activeElement) ?? false);
  useLayoutEffect(() => {
    const target = hadFocus ? tree.current?.querySelector<HTMLElement>('[tabindex="0"]') : null;
    if (target && target !== document.activeElement) target.focus();
  });

  function onKeyDown(event: KeyboardEvent): void {
    if (!current || event.ctrlKey || event.metaKey || event.altKey) return;
    const next = afterKey(event.key, state, rows, current);
    if (!next) return;
    event.preventDefault();
    if (current.row.action && (event.key === 'Enter' || event.key === ' ')) act(current.row.action);
    update(next);
  }

  function onClick({ target }: MouseEvent): void {
    const element = target instanceof Element ? target : null;
    const id = element?.closest<HTMLElement>('[role="treeitem"]')?.dataset.id;
    const clicked = rows.find(({ row }) => row.id === id);
    if (clicked?.row.action && element?.closest('button')) act(clicked.row.action);
    if (clicked) update(toggled(state, clicked));
  }

  return (
    <div role="tree" aria-label={model.treeLabel} ref={tree} onKeyDown={onKeyDown} onClick={onClick}>
      {rows.map((visible) => (
        <TreeRow
          key={visible.row.id}
          visible={visible}
          isCurrent={visible === current}
          legend={model.legend}
        />
      ))}
    </div>
  );
}

function EmptyState({
  empty,
  act,
}: {
  empty: NonNullable<PanelModel['empty']>;
  act: Props['act'];
}): JSX.Element {
  const { title, message, action, hint, hintAction } = empty;
  return (
    <section class="empty">
      <h1>{title}</h1>
      <p>{message}</p>
      {action && (
        <button class="primary" onClick={() => act(action)}>
          {action.label}
        </button>
      )}
      <p class="hint">
        {hint} {hintAction && <button onClick={() => act(hintAction)}>{hintAction.label}</button>}
      </p>
    </section>
  );
}
