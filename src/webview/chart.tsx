import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Chart, PanelModel, Position } from '../view/panel-model';

type Marker = Chart['runs'][number][number];

export function ChartFigure({ chart, legend }: { chart: Chart; legend: PanelModel['legend'] }): JSX.Element {
  const [hovered, setHovered] = useState<Marker | null>(null);
  const markers = chart.runs.flat();
  const marked = hovered ?? markers.at(-1);

  function onPointerMove(event: PointerEvent & { currentTarget: HTMLElement }): void {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    const distance = ({ position: [x] }: Marker): number =>
      Math.abs(x - ((event.clientX - left) / width) * 100);
    setHovered(markers.toSorted((a, b) => distance(a) - distance(b))[0] ?? null);
  }

  return (
    <figure>
      <div class="heading">
        <span>{chart.title}</span>
        <span class="value">{hovered?.label}</span>
      </div>
      <div class="plot" onPointerMove={onPointerMove} onPointerLeave={() => setHovered(null)}>
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
          <path class="grid" d="M0 0H100M0 50H100M0 100H100" />
          <path class="area" d={chart.runs.map(areaOf).join('')} />
          {chart.evenPace && <path class="even" d={lineOf(chart.evenPace)} />}
          {chart.projection && <path class="projection" d={lineOf(chart.projection)} />}
          <path class="actual" d={chart.runs.map(stepsOf).join('')} />
        </svg>
        {marked && (
          <span class="dot" style={{ left: `${marked.position[0]}%`, bottom: `${marked.position[1]}%` }} />
        )}
      </div>
      <div class="axis">
        <span>{chart.from}</span>
        <span>{chart.to}</span>
      </div>
      {chart.evenPace && (
        <div class="legend">
          <span class="actual">{legend.actual}</span>
          <span class="even">{legend.evenPace}</span>
          {chart.projection && <span class="projection">{legend.projection}</span>}
        </div>
      )}
      <figcaption>{chart.summary}</figcaption>
    </figure>
  );
}

function lineOf(ends: Position[]): string {
  return `M${ends.map(([x, y]) => `${x} ${100 - y}`).join('L')}`;
}

/** Steps, because a figure holds until the next one. */
function stepsOf(run: Marker[]): string {
  return run
    .map(({ position: [x, y] }, index) => `${index === 0 ? `M${x} ${100 - y}` : ''}H${x}V${100 - y}`)
    .join('');
}

function areaOf(run: Marker[]): string {
  return `${stepsOf(run)}V100H${run[0]?.position[0] ?? 0}Z`;
}
