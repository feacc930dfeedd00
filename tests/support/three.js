// Shows glTF files in three.js, from three sides, with the camera that fits the first.
// usage: node three.js [--pictures] FILE[@SECONDS]...
// Prints a line for each: for each side, the share of the picture that it covers and its mean red, green and blue.
// With SECONDS, its animation is played that far.  --pictures also writes FILE.png.
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { chromium } = require('playwright-core');

const library = path.join(path.dirname(require.resolve('three')), '..');
const PAGE = '<script type="importmap">{"imports": {"three": "/three/build/three.module.js"}}</script>';

async function measure({ file, seconds }) {
  const SIDE = 512;
  const three = await import('three');
  const { GLTFLoader } = await import('/three/examples/jsm/loaders/GLTFLoader.js');
  const model = await new GLTFLoader().loadAsync(`/model/${file}`);
  if (seconds) {
    const mixer = new three.AnimationMixer(model.scene);
    mixer.clipAction(model.animations[0]).play();
    mixer.update(Number(seconds));
  }
  globalThis.ball ??= new three.Box3().setFromObject(model.scene).getBoundingSphere(new three.Sphere());
  globalThis.renderer ??= new three.WebGLRenderer({ alpha: true });
  const { ball, renderer } = globalThis;
  const sun = new three.DirectionalLight(0xffffff, 2.2);
  sun.position.set(-1, 2, 1.5);
  const scene = new three.Scene().add(model.scene, sun, new three.HemisphereLight(0xffffff, 0x777766, 1.6));
  const reach = 0.8 * ball.radius;
  const camera = new three.OrthographicCamera(-reach, reach, reach, -reach, 0, 4 * ball.radius);
  const sheet = Object.assign(document.createElement('canvas'), { width: 3 * SIDE, height: SIDE });
  const context = sheet.getContext('2d');
  renderer.setSize(SIDE, SIDE);
  const figures = [[0, 0, 1], [1, 0, 0], [-0.6, 0.5, -0.6]].flatMap((way, i) => {
    camera.position.copy(ball.center).addScaledVector(new three.Vector3(...way).normalize(), 2 * ball.radius);
    camera.lookAt(ball.center);
    renderer.render(scene, camera);
    context.drawImage(renderer.domElement, i * SIDE, 0);
    const { data } = context.getImageData(i * SIDE, 0, SIDE, SIDE);
    const sums = [0, 0, 0, 0];
    data.forEach((level, k) => { sums[k % 4] += level; });
    return [sums[3] / 255 / SIDE ** 2, ...sums.slice(0, 3).map((sum) => sum / sums[3])];
  });
  return { figures, picture: sheet.toDataURL().split(',')[1] };
}

async function main(words) {
  const browser = await chromium.launch({
    executablePath: execSync('command -v chromium').toString().trim(),
    args: ['--enable-unsafe-swiftshader', '--disable-background-networking'],
  });
  const page = await browser.newPage();
  await page.route('**/*', (route) => {
    const [, kind, ...rest] = decodeURIComponent(new URL(route.request().url()).pathname).split('/');
    if (!kind) return route.fulfill({ contentType: 'text/html', body: PAGE });
    return route.fulfill({ path: path.join(kind === 'three' ? library : '.', ...rest) });
  });
  await page.goto('http://localhost/');
  for (const word of words.filter((other) => other !== '--pictures')) {
    const [file, seconds] = word.split('@');
    const { figures, picture } = await page.evaluate(measure, { file, seconds });
    console.log(figures.map((figure) => figure.toFixed(4)).join(' '));
    if (words.includes('--pictures')) fs.writeFileSync(`${word}.png`, picture, 'base64');
  }
  await browser.close();
}

main(process.argv.slice(2));
