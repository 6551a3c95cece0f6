const JSON_TYPE = { 'content-type': 'application/json' };

/** Ways for a server to answer badly. Each ends by itself or when the client hangs up. */
export const FAULTS = {
  hang: () => undefined,
  trickle(response) {
    response.writeHead(200, JSON_TYPE).write('{');
    const timer = setInterval(() => response.write(' '), 50);
    response.on('close', () => clearInterval(timer));
  },
  cut(response) {
    response
      .writeHead(200, { ...JSON_TYPE, 'content-length': 500 })
      .write('{"response":{"groups":[', () => response.destroy());
  },
  portal: (response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).end('<html>Accept our terms: 100%</html>'),
  deep: (response) => response.writeHead(200, JSON_TYPE).end('['.repeat(200_000) + ']'.repeat(200_000)),
  huge(response) {
    const megabyte = Buffer.alloc(1024 * 1024, ' ');
    let left = 256;
    const pump = () => (left-- > 0 && !response.destroyed ? response.write(megabyte, pump) : response.end());
    response.writeHead(200, JSON_TYPE);
    pump();
  },
};

/** `reply` is the name of a fault, `{ status, headers, json }`, `{ html }`, or a function that writes the response. */
export function answer(response, reply) {
  if (typeof reply === 'function') return reply(response);
  if (typeof reply === 'string') return FAULTS[reply](response);
  const { status = 200, headers, json, html } = reply;
  return response
    .writeHead(status, { ...(html ? { 'content-type': 'text/html' } : JSON_TYPE), ...headers })
    .end(html ?? JSON.stringify(json));
}
