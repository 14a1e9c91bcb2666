// Runs the steps of a script's phase, and goes on after one that fails.
const { inspect, isDeepStrictEqual } = require("node:util");

const steps = { migrate: [], use: [] };
let failed = false;

function fail(text) {
  failed = true;
  console.log("FAILED", text.slice(0, 2000));
}

exports.url = process.env.DATABASE_URL;
exports.migrate = (step) => steps.migrate.push(step);
exports.use = (step) => steps.use.push(step);
exports.both = (step) => Object.values(steps).forEach((phase) => phase.push(step));

exports.expect = (got, want) => {
  if (!isDeepStrictEqual(got, want)) {
    const show = (value) => inspect(value, { depth: 5, breakLength: Infinity, compact: true });
    fail(`${new Error().stack.split("\n")[2].trim()}: got ${show(got)}, want ${show(want)}`);
  }
};

exports.failure = (promise) => promise.then(() => ({}), (error) => error);

exports.run = async (close) => {
  for (const step of steps[process.argv[2]]) {
    await step().catch((error) => fail(`${step.name}: ${error.message} ${error.sql ?? ""}`));
  }
  await close();
  if (failed) process.exit(1);
  console.log("all steps passed");
};
