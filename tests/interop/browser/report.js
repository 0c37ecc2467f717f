import assert from 'node:assert/strict';

export default async function readReport(visit, { url, fused, manual }) {
  const requests = [];
  visit.page.on('request', (request) => requests.push(request.url()));
  await visit.page.context().setOffline(true);
  await visit.page.goto(url);
  await visit.see(`Fused breaths (${fused})`);
  await visit.see(`Manual entries (${manual})`);
  await visit.see(/^Double triggers: /);
  assert.equal(await visit.fusedDrawn(), fused);
  await visit.inspect('report');
  assert.deepEqual(requests, [url]);
}
