import assert from 'node:assert/strict';
import process from 'node:process';

export default async function lookAtBeds(visit, { url, user, password, markup, gateway }) {
  const { page } = visit;
  await page.goto(url);
  visit.expectedError = /401/;
  await visit.signIn(user, 'not the password');
  await visit.see('The user name or the password is wrong');
  await visit.inspect('sign-in');
  visit.expectedError = null;
  await visit.signIn(user, password);

  await visit.see(`Sample, ${markup}`);
  assert.match(await page.locator('tbody tr').first().innerText(), /micu-14.*is held: no patient/s);
  await visit.inspect('unit');

  await visit.press('link', 'micu-12');
  await visit.see('Manual entries (3)');
  await visit.see('2030-01-05 11:00:00 to');
  await visit.see(`Fused breaths (${await visit.fusedDrawn()})`);
  const manual = await page.getByRole('row', { name: 'Manual entry' }).innerText();
  assert.deepEqual(manual.match(/\d+/g), ['460', '440', '450']);
  await visit.press('button', 'Next fused');
  const [, fused] = /^Fused breath at .*: (\d+) mL/.exec(await page.locator('.readout').innerText());
  assert.ok(Number(fused) > 700, fused);
  assert.match(await page.getByRole('row', { name: 'double trigger, first' }).first().innerText(), RegExp(`\\b${fused}\\b`));
  await visit.inspect('bed');

  const plot = page.locator('.plot.tall');
  const { width, height } = await plot.boundingBox();
  const title = await page.getByText(/^Waveform at/).innerText();
  for (let y = height * 0.4; await page.getByText(title).isVisible(); y += 20) {
    await plot.click({ position: { x: width * 0.7, y } });
  }
  await page.getByRole('img', { name: /^Pressure of [1-9]/ }).waitFor();

  await visit.press('link', 'messages');
  await page.getByRole('region', { name: 'Messages' }).getByRole('link').first().press('Enter');
  await visit.see('valueQuantity.value');
  await visit.inspect('message-fhir');
  await visit.press('link', 'Trace to its breaths');
  await visit.see('2030-01-05 11:28:00 to 2030-01-05 11:30:00');

  for (const [view, text] of [['Messages', 'sending'], ['Patients', 'no patient'], ['Mapping', 'own.yaml']]) {
    await visit.press('link', view);
    await visit.see(text);
    assert.equal(await page.getByRole('button', { name: /Pause|Associate|Choose|Apply/ }).count(), 0);
  }

  await page.goto(`${url}#/bed?id=micu-13`);
  await page.getByRole('img', { name: /^Flow of/ }).waitFor();
  await visit.inspect('bed-live');
  visit.expectedError = /ERR_CONNECTION|ERR_EMPTY_RESPONSE|ERR_CONTENT_LENGTH|ERR_SOCKET/;
  process.kill(gateway);
  await visit.see('Lost the gateway');
  assert.equal(await page.locator('main').isVisible(), false);
  await visit.inspect('lost');
  await visit.press('button', 'Sign out');
  await visit.see('You are signed out');
}
