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

/** Anthropic's streamed reply. A block is a text, or a tool's `{ name, input }`. The windows are fractions used. */
export function modelReply(blocks, { fiveHours, week }) {
  const id = `m${++replies}`;
  const eventsOf = (block, index) => {
    const [content_block, delta] =
      typeof block === 'string'
        ? [
            { type: 'text', text: '' },
            { type: 'text_delta', text: block },
          ]
        : [
            { type: 'tool_use', id: `${id}_${index}`, name: block.name, input: {} },
            { type: 'input_json_delta', partial_json: JSON.stringify(block.input) },
          ];
    return [
      { type: 'content_block_start', index, content_block },
      { type: 'content_block_delta', index, delta },
      { type: 'content_block_stop', index },
    ];
  };
  const stop_reason = blocks.some((block) => block.name) ? 'tool_use' : 'end_turn';
  const events = [
    { type: 'message_start', message: { id, role: 'assistant', content: [], usage: { input_tokens: 1 } } },
    ...blocks.flatMap(eventsOf),
    { type: 'message_delta', delta: { stop_reason }, usage: { output_tokens: 1 } },
    { type: 'message_stop' },
  ];
  const limits = {
    status: 'allowed',
    '5h-utilization': fiveHours,
    '5h-reset': RESETS.fiveHours,
    '7d-utilization': week,
    '7d-reset': RESETS.week,
  };
  const headers = Object.entries(limits).map(([name, value]) => [
    `anthropic-ratelimit-unified-${name}`,
    value,
  ]);
  return {
    headers: { 'content-type': 'text/event-stream', ...Object.fromEntries(headers) },
    html: events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join(''),
  };
}
