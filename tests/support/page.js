// Drives the live page in Chromium, as a user would.  It prints a line for each check: ok or no, and its name.
// usage: node page.js, in a folder to write in.  Screenshots are left there.

const { execSync, spawn } = require('node:child_process');
const fs = require('node:fs');
const { chromium } = require('playwright-core');

const SCRIPT = `(use-modules (linden))
(define spread 35)            ; <b>between</b> the branches, 0..90
(define hue "forestgreen")
(define taper (smooth-function '((0 1) (3 0.7) (6 0.3))))
(define-fields twig (rank 0))
(define-l-system herb () (thickness 0.2) (apex 0) #:steps 5)
(define-rule herb (apex n)
  \`((twig #:rank ,n) (roll ,(random-normal 137 9)) (branch (pitch ,spread) (apex ,(1+ n))) (apex ,(1+ n))))
(define-interpretation-rule herb (twig #:rank) \`((thickness ,(* 0.2 (taper rank))) (draw-forward 1)))
(define-render-rule herb (apex n) (color hue) (blade 0.6 0.3))
`;

const check = (name, truth) => console.log(truth ? 'ok' : 'no', name);
const children = [];

function start(...words) {
  const child = spawn('linden', words, { stdio: ['pipe', 'pipe', 'ignore'] });
  children.push(child);
  child.address = new Promise((resolve, reject) => {
    child.on('exit', () => reject(new Error(`linden ${words.join(' ')} served no page`)));
    child.stdout.on('data', (text) => {
      const found = /http:[^\s"]+/.exec(text);
      if (found) resolve(found[0]);
    });
  });
  return child;
}

async function main(page) {
  const problems = [];
  page.setDefaultTimeout(Number(process.env.LINDEN_TEST_PATIENCE ?? 60000));
  page.on('pageerror', (error) => problems.push(error.message));
  let lastFrame = '';
  page.on('request', (request) => { if (request.url().includes('/frame?')) lastFrame = request.url(); });
  const pixels = () => page.$eval('#picture', (canvas) => canvas.toDataURL());
  const text = (selector) => page.textContent(selector);
  const sharp = () => page.waitForSelector('body[data-frame=sharp]');
  /** Does ACTION, and returns the sharp picture that follows. */
  async function after(action) {
    await page.$eval('body', (body) => { body.dataset.frame = ''; });
    await action();
    await sharp();
    await page.waitForTimeout(250);
    await sharp();
    return pixels();
  }
  const save = (script) => after(() => fs.writeFileSync('herb.scm', script));
  const camera = async () => (await text('#command')).replace(/.*--view/, '');
  async function keep(format) {
    await page.selectOption('#format', format);
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
    return fs.readFileSync(await download.path());
  }

  fs.writeFileSync('herb.scm', SCRIPT);
  await page.goto(await start('view', 'herb.scm', '--no-browser').address);
  await sharp();
  const first = await pixels();
  check('a comment labels its control, as text', await text('.control .hint') === '<b>between</b> the branches');
  check('and states its range', await page.getAttribute('[id="set.spread"]', 'max') === '90');

  const box = await (await page.$('#stage')).boundingBox();
  for (let y = 0.2; !await page.isVisible('#organ') && y < 1; y += 0.03) {
    await Promise.all([page.waitForResponse(/pick/), page.mouse.click(box.x + box.width / 2, box.y + y * box.height)]);
    await page.waitForTimeout(50);
  }
  check('a click tells of an organ', /made in step \d by the rule apex \(herb.scm:7/.test(await text('#origin')));
  check('and shows its path', (await page.getAttribute('#trail polyline', 'points')).includes(' '));
  await page.screenshot({ path: 'asked.png' });

  const tuned = await after(() => page.fill('[id="set.spread"]', '70'));
  check('a slider reshapes the plant', tuned !== first);
  check('undo puts it back', await after(() => page.click('#undo')) === first);
  const bent = await after(() => page.press('.control circle', 'ArrowUp'));
  check('a curve has points to move', bent !== first);
  const turned = await after(async () => {
    await page.mouse.move(300, 300);
    await page.mouse.down();
    await page.mouse.move(400, 330, { steps: 5 });
    await page.mouse.up();
    await page.mouse.wheel(0, -200);
  });
  check('a drag turns it', turned !== bent);
  check('frames come as bare pixels on this machine', lastFrame.includes('raw=on'));
  await after(() => page.selectOption('#color-by', 'rank'));
  check('a field colors it, with a legend', await text('#legend') === '04');
  await after(() => page.fill('#time', '3.5'));
  await after(() => page.selectOption('#color-by', ''));
  const before = await pixels();
  await page.reload();
  await sharp();
  check('a reload keeps the state', await pixels() === before);
  execSync(`${await text('#command')} -o copied.png`);
  check('the command draws what is downloaded', fs.readFileSync('copied.png').equals(await keep('png')));
  check('which is what is seen', before === await page.evaluate(async (bytes) => {
    const bitmap = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
    const canvas = Object.assign(document.createElement('canvas'), { width: bitmap.width, height: bitmap.height });
    canvas.getContext('2d').drawImage(bitmap, 0, 0);
    return canvas.toDataURL();
  }, [...fs.readFileSync('copied.png')]));
  check('a mesh can be kept too', String(await keep('glb')).startsWith('glTF'));
  await page.fill('#triangles', '400, 100');
  await page.check('#wind');
  check('with levels of detail and wind', String(await keep('glb')).includes('"sway_LOD1"'));
  await page.fill('#triangles', '');
  const inked = await after(() => page.selectOption('#look', 'ink'));
  check('ink can have a wash', await after(() => page.check('#wash')) !== inked);
  await page.screenshot({ path: 'ink.png' });
  execSync(`${await text('#command')} -o copied.svg`);
  check('which the command keeps', fs.readFileSync('copied.svg').equals(await keep('svg')));
  await after(() => page.selectOption('#look', ''));

  await after(() => page.click('#reset'));
  const [good, place] = [await pixels(), await camera()];
  check('an error lies over the last good picture', await save(SCRIPT.replace('(blade', '(blaed')) === good);
  check('with its line', /herb.scm:10:.*blaed/.test(await text('#messages .error')));
  await page.screenshot({ path: 'error.png' });
  fs.writeFileSync('herb.scm', `${SCRIPT}(let loop () (loop))`);
  await page.waitForSelector('#busy');
  check('a save recovers from an endless loop', await save(SCRIPT.replace('0.6 0.3', '1.6 0.9')) !== good);
  check('and the camera stays put', await camera() === place && await text('#messages') === '');

  await page.click('#seeds');
  await page.waitForSelector('#sheet button:last-child canvas[height="300"]');
  await page.screenshot({ path: 'seeds.png' });
  await after(() => page.click('text=seed 7'));
  check('a seed is picked from a sheet', (await text('#command')).includes('--seed 7'));
  const browser = await page.context().newCDPSession(page);
  const span = async () => Number(/--span=(\S+)/.exec(await text('#command'))[1]);
  const unpinched = await span();
  await after(async () => {
    for (const [type, apart] of [['touchStart', 50], ['touchMove', 100], ['touchEnd', 0]]) {
      const touchPoints = apart ? [-1, 1].map((side) => ({ x: 400 + side * apart, y: 300 })) : [];
      await browser.send('Input.dispatchTouchEvent', { type, touchPoints });
    }
  });
  check('a pinch zooms as far as the fingers part', Math.abs(unpinched / await span() - 2) < 0.01);
  const limitLink = (bytes) => browser.send('Network.emulateNetworkConditions',
    { offline: false, latency: 0, downloadThroughput: bytes, uploadThroughput: -1 });
  await browser.send('Network.enable');
  await limitLink(2e6);
  await after(() => page.press('#stage', 'ArrowLeft'));
  check('over a slow link they are compressed', !lastFrame.includes('raw=on'));
  await limitLink(-1);
  await page.emulateMedia({ colorScheme: 'dark' });
  await after(() => page.setViewportSize({ width: 400, height: 750 }));
  await page.screenshot({ path: 'narrow.png' });
  check('the script is never written', fs.readFileSync('herb.scm', 'utf8').includes('spread 35'));

  const repl = start('repl', 'herb.scm');
  repl.stdin.write('(live-view #:browser? #f)\n(show herb)\n');
  await page.goto(await repl.address);
  await sharp();
  const shown = await pixels();
  check('a rule that is typed at the REPL redraws it',
    await after(() => repl.stdin.write('(define-render-rule herb (apex n) (sphere 0.5))\n')) !== shown);
  await after(() => repl.stdin.write('(use-modules (linden herbarium))\n(show tulip)\n'));
  check('a class that is shown has the labels from its file', await text('.control .hint') === 'of the flower');

  fs.writeFileSync('deep.l', 'axiom: F\nangle: 60\nF -> F+F--F+F\n');
  await page.goto(await start('view', 'deep.l', '-n', '25', '--max-modules', '4000000', '--no-browser').address);
  await sharp();
  await page.press('#stage', 'Enter');
  check('a plant too large to ask about says so', /go back on the timeline to one of 4000000 /.test(await text('#messages .error')));
  check(`the page has no errors of its own ${problems}`, problems.length === 0);
}

(async () => {
  const browser = await chromium.launch({
    executablePath: execSync('command -v chromium').toString().trim(),
    args: ['--disable-background-networking', '--disable-component-update'],
  });
  try {
    await main(await browser.newPage({ viewport: { width: 1100, height: 700 } }));
  } finally {
    children.forEach((child) => child.kill());
    await browser.close();
  }
})();
