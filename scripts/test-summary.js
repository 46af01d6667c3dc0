/** The closing line of `npm test`, from the report of vitest's JSON reporter. */
export function summarise({ testResults: files }) {
  const failed = ({ status }) => status === 'failed';
  const tests = files.flatMap((file) => file.assertionResults);
  const passes = tests.filter(({ status }) => status === 'passed').length;
  const failures = tests.filter(failed).length;
  // A file that cannot load, or whose set-up throws, fails with no failed test in it.
  const brokenFiles = files.filter((file) => failed(file) && !file.assertionResults.some(failed)).length;
  return `${passes} passed, ${failures + brokenFiles} failed, ${tests.length - passes - failures} skipped`;
}
