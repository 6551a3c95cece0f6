/** The arguments with which Claude Code's editor panel starts it. */
export const AS_PANEL = [
  '-p',
  '--verbose',
  '--input-format',
  'stream-json',
  '--output-format',
  'stream-json',
];

const hour = Math.floor(Date.now() / 3_600_000) * 3600;
export const RESETS = { fiveHours: hour + 3 * 3600, week: hour + 72 * 3600 };
let replies = 0;

/** Anthropic's streamed reply. A block is a text, a `{ thinking }`, or a tool's `{ name, input }`. The windows are fractions used. */
export function modelReply(blocks, limits) {
  const id = `m${++replies}`;
  const eventsOf = (block, index) => {
    const [content_block, ...deltas] = partsOf(block, `${id}_${index}`);
    return [
      { type: 'content_block_start', index, content_block },
      ...deltas.map((delta) => ({ type: 'content_block_delta', index, delta })),
      { type: 'content_block_stop', index },
    ];
  };
  const stop_reason = blocks.some((block) => block.name) ? 'tool_use' : 'end_turn';
  const { output_tokens = 1, ...usage } = { input_tokens: limits.contextTokens ?? 1, ...limits.usage };
  const events = [
    {
      type: 'message_start',
      message: { id, role: 'assistant', content: [], usage },
    },
    ...blocks.flatMap(eventsOf),
    { type: 'message_delta', delta: { stop_reason }, usage: { output_tokens } },
    { type: 'message_stop' },
  ];
  return {
    headers: { 'content-type': 'text/event-stream', ...headersOf(limits) },
    html: events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join(''),
  };
}

function partsOf(block, id) {
  if (typeof block === 'string')
    return [
      { type: 'text', text: '' },
      { type: 'text_delta', text: block },
    ];
  if (block.thinking)
    return [
      { type: 'thinking', thinking: '', signature: '' },
      { type: 'thinking_delta', thinking: block.thinking },
      { type: 'signature_delta', signature: 'signed' },
    ];
  return [
    { type: 'tool_use', id, name: block.name, input: {} },
    { type: 'input_json_delta', partial_json: JSON.stringify(block.input) },
  ];
}

/** The reply to the one-token request by which a terminal learns its limits as it starts. */
export function quotaCheckReply(limits) {
  const usage = { input_tokens: 1, output_tokens: 1 };
  return {
    headers: headersOf(limits),
    json: { id: 'm', type: 'message', role: 'assistant', content: [], usage },
  };
}

/** The reply once the five hours are used up. */
export function refusal(limits) {
  const { fiveHours: reset } = limits.resets ?? RESETS;
  const headers = headersOf(limits, { status: 'rejected', 'representative-claim': 'five_hour', reset });
  return {
    status: 429,
    headers,
    json: { type: 'error', error: { type: 'rate_limit_error', message: 'Limit' } },
  };
}

function headersOf({ fiveHours, week, resets = RESETS }, more) {
  const limits = {
    status: 'allowed',
    '5h-utilization': fiveHours,
    '5h-reset': resets.fiveHours,
    '7d-utilization': week,
    '7d-reset': resets.week,
    ...more,
  };
  return Object.fromEntries(
    Object.entries(limits).map(([name, value]) => [`anthropic-ratelimit-unified-${name}`, value]),
  );
}
