// Prints how many errors and warnings Khronos's validator finds in a file, then the messages.
const bytes = new Uint8Array(require("fs").readFileSync(process.argv[2]));
require("gltf-validator").validateBytes(bytes).then(({ issues }) => {
  console.log(issues.numErrors, issues.numWarnings);
  for (const issue of issues.messages.filter((m) => m.severity < 2)) console.log(issue.message);
});
