// The letters for npm's lindenmayer.  Prints the modules, the seconds and the peak in kB.
const LSystem = require("lindenmayer");
const system = new LSystem({ axiom: "X", productions: { X: "F-[[X]+X]+F[+FX]-X", F: "FF" } });
const start = performance.now();
const word = system.iterate(Number(process.argv[2]));
const seconds = (performance.now() - start) / 1000;
console.log(word.replace(/[[\]]/g, "").length, seconds, process.resourceUsage().maxRSS);
