import * as v from 'valibot';
import { QuotaError } from '../../platform/errors';
import { isoTime, line, numeric, orNull, plausibleTime } from '../../platform/fields';
import { phrase } from '../../quota/language';
import {
  newAmount,
  newLimit,
  percentOf,
  withUniqueIds,
  type Credit,
  type Group,
  type Reading,
} from '../../quota/model';
import { DAY, HOUR, MINUTE, SECOND } from '../../quota/time';
import type { Mapping } from './entry';

const MAX_ITEMS = 200;
const UNIT_MS = { milliseconds: 1, seconds: SECOND, minutes: MINUTE, hours: HOUR, days: DAY };
const labelSchema = orNull(v.union([line, v.pipe(v.number(), v.transform(String))]));

/** RFC 6901. */
function resolve(data: unknown, pointer: string | undefined): unknown {
  if (pointer === undefined) return undefined;
  const keys = pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  return keys.reduce<unknown>(
    (value, key) =>
      value instanceof Object && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined,
    data,
  );
}

export function accountIn(reply: unknown, mapping: Mapping): string | null {
  return v.parse(labelSchema, resolve(reply, mapping.account));
}

/** An item with a total, a window or a reset is a limit; any other is a balance. */
export function mapReply(reply: unknown, mapping: Mapping, providerLabel: string, now: number): Reading {
  const found = resolve(reply, mapping.items);
  if (found === undefined || found === null) throw nothingAt(mapping.items, providerLabel);
  const items = (Array.isArray(found) ? found : [found])
    .slice(0, MAX_ITEMS)
    .map((item: unknown) => mapItem(item, mapping, providerLabel, now));
  if (!items.some(({ hasFigure }) => hasFigure))
    throw nothingAt(
      mapping.items + (Array.isArray(found) ? '/0' : '') + (mapping.remaining ?? mapping.used ?? ''),
      providerLabel,
    );
  return {
    account: accountIn(reply, mapping),
    plan: v.parse(labelSchema, resolve(reply, mapping.plan)),
    groups: withUniqueIds(items.flatMap(({ group }) => group ?? [])),
    credits: items.flatMap(({ credit }) => credit ?? []),
  };
}

function mapItem(
  item: unknown,
  mapping: Mapping,
  providerLabel: string,
  now: number,
): { hasFigure: boolean; group?: Group; credit?: Credit } {
  const numberAt = (field: string | number | undefined): number | null =>
    typeof field === 'number' ? field : v.parse(orNull(numeric), resolve(item, field));
  const [total, used, window] = [numberAt(mapping.total), numberAt(mapping.used), numberAt(mapping.window)];
  const remaining =
    numberAt(mapping.remaining) ?? (total !== null && used !== null ? Math.max(0, total - used) : null);
  const unit = mapping.unit?.startsWith('/')
    ? v.parse(orNull(line), resolve(item, mapping.unit))
    : (mapping.unit ?? null);
  const amount = newAmount({ remaining, total, used: remaining === null ? used : null, unit });
  const label = v.parse(labelSchema, resolve(item, mapping.label)) ?? providerLabel;
  const hasFigure = remaining !== null || used !== null;

  if ([mapping.total, mapping.window, mapping.reset].every((field) => field === undefined))
    return { hasFigure, credit: { label, ...amount } };
  const windowMinutes =
    window !== null && window > 0 ? (window * UNIT_MS[mapping.windowUnit]) / MINUTE : null;
  const id = label.toLowerCase().replace(/[^\p{L}\d]+/gu, '-');
  const limit = newLimit({
    id,
    windowMinutes,
    remainingPercent: percentOf(remaining, total),
    resetsAt: resetOf(resolve(item, mapping.reset), mapping.resetUnit, now),
    amount: unit === '%' && total === 100 ? null : amount,
  });
  return { hasFigure, group: { id, label, models: [], limits: [limit] } };
}

function resetOf(value: unknown, unit: Mapping['resetUnit'], now: number): number | null {
  if (unit === 'iso') return v.parse(orNull(isoTime), value);
  const number = v.parse(orNull(numeric), value);
  if (number === null) return null;
  const time = {
    unixSeconds: number * SECOND,
    unixMilliseconds: number,
    secondsFromNow: now + number * SECOND,
  }[unit];
  return v.parse(orNull(plausibleTime), Math.round(time));
}

function nothingAt(pointer: string, providerLabel: string): QuotaError {
  return new QuotaError(
    'not-understood',
    phrase(
      'The reply from {0} has no figure at {1}. Check the pointers in its entry.',
      providerLabel,
      pointer || '/',
    ),
  );
}
