import { TOKEN_KINDS } from '../quota/requests';
import type { PartReport, SpendingReport } from '../quota/spending-report';
import { csvOf, textCell } from './csv';

const NAMED_BY = {
  project: ['root'],
  model: ['model'],
  task: ['root', 'task', 'conversation'],
  day: ['day'],
} as const;

/** The rows of the JSON in one table. Its `kind` is `plan`, `elsewhere` or `api-key`. */
export function spendingCsv({ by, projects, onApiKey, accounts }: SpendingReport): string {
  const texts = ['provider', 'account', 'workspace', 'label', ...NAMED_BY[by]] as const;
  const rowOf = (
    kind: string,
    part: Partial<PartReport> & { costUsd?: number | null },
  ): (string | number)[] => [
    kind,
    ...texts.map((name) => textCell(part[name] ?? null)),
    ...[
      part.requests,
      ...TOKEN_KINDS.map((each) => part.tokens?.[each]),
      part.percentOfWeek,
      part.costUsd,
      part.firstAt,
      part.lastAt,
    ].map((value) => value ?? ''),
  ];
  return csvOf([
    [
      'kind',
      ...texts,
      'requests',
      ...TOKEN_KINDS.map((each) => `${each}Tokens`),
      'percentOfWeek',
      'costUsd',
      'firstAt',
      'lastAt',
    ],
    ...projects.map((part) => rowOf('plan', part)),
    ...accounts.flatMap(({ elsewherePercentOfWeek: percentOfWeek, ...owner }) =>
      percentOfWeek === null ? [] : [rowOf('elsewhere', { ...owner, percentOfWeek })],
    ),
    ...onApiKey.map((part) => rowOf('api-key', part)),
  ]);
}
