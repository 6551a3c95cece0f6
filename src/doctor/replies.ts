import type { Channel } from '../accounts/channels';
import type { Entry } from '../accounts/entries';
import type { Reader } from '../monitor/reader';
import { Mask } from '../platform/mask';
import { VERSION } from '../platform/product';
import { say, t } from '../quota/language';
import type { Amount, Limit } from '../quota/model';
import { joinParts } from '../view/format';
import { forPasting } from './report';

interface Heard {
  question: string;
  reply: unknown;
}

/** Reads each source again, and sets its masked replies beside our reading of them. No reply is stored. */
export async function repliesReport(reader: Reader, channels: Channel[], now: number): Promise<string> {
  const active = channels.filter(({ off }) => !off);
  const replies = await Promise.all(
    active.map(async (channel) => {
      const heard: Heard[] = [];
      await reader.read(channel, {
        kind: 'manual',
        since: now,
        onReply: (question, reply) => heard.push({ question, reply }),
      });
      return heard;
    }),
  );
  const entries = reader.entries(active).filter(({ seenBy }) => seenBy !== 'none');
  const sections = active.map((channel, index) =>
    sectionOf(
      channel,
      replies[index] ?? [],
      entries.filter((entry) => entry.channel.key === channel.key),
    ),
  );
  return forPasting([
    `Quota Glance ${VERSION}, ${process.platform}, ${new Date(now).toISOString()}`,
    t(
      'Addresses, ids, names and tokens are masked, and nothing has been sent. Look it over before you paste it.',
    ),
    t('Say which figure is wrong, and what the vendor’s own page shows.'),
    ...sections.flat(),
  ]);
}

function sectionOf(channel: Channel, heard: Heard[], entries: Entry[]): string[] {
  const mask = new Mask();
  const replies = heard.flatMap(({ question, reply }) => [
    t('Reply ({0}):', question),
    reply === undefined ? t('It was not JSON.') : JSON.stringify(mask.reply(reply), null, 2),
  ]);
  const silence = channel.feed
    ? t('This tool cannot be asked, and what it sent is not kept.')
    : t('No reply: it could not be asked from here just now.');
  return [
    '',
    `${channel.provider.label} / ${channel.sourceId}`,
    ...(replies.length > 0 ? replies : [silence]),
    ...entries.flatMap((entry) => readingLines(entry, mask)),
  ];
}

function readingLines({ stored, problem }: Entry, mask: Mask): string[] {
  const trouble = problem ? [t('Problem ({0}): {1}', problem.code, say(problem.message))] : [];
  if (!stored) return trouble;
  const { groups, credits } = stored.reading;
  return [
    ...trouble,
    t('Read as, at {0}:', new Date(stored.readAt).toISOString()),
    ...groups.flatMap(({ label, limits }) =>
      limits.map((limit) => `  ${mask.label(label)}: ${limitText(limit, mask)}`),
    ),
    ...credits.map((credit) => `  ${mask.label(credit.label)}: ${amountText(credit)}`),
  ];
}

/** In the JSON's own terms and unrounded, so that it can be compared with the reply. */
function limitText(limit: Limit, mask: Mask): string {
  const { label, windowMinutes, remainingPercent, resetsAt, amount } = limit;
  return joinParts(
    label && mask.label(label),
    `windowMinutes ${String(windowMinutes)}`,
    `remainingPercent ${String(remainingPercent)}`,
    `resetsAt ${resetsAt === null ? 'null' : new Date(resetsAt).toISOString()}`,
    amount && amountText(amount),
    ...(['disabled', 'inferred', 'soft', 'unlimited'] as const).filter((flag) => limit[flag]),
  );
}

function amountText(amount: Amount): string {
  const fields = ['remaining', 'total', 'used', 'unit'] as const;
  return joinParts(...fields.map((field) => amount[field] !== null && `${field} ${amount[field]}`));
}
