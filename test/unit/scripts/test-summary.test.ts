import { expect, test } from 'vitest';
import { summarise } from '../../../scripts/test-summary.js';

const file = (status: string, ...tests: string[]) => ({
  status,
  assertionResults: tests.map((outcome) => ({ status: outcome })),
});

test('counts tests over all files', () => {
  const testResults = [file('passed', 'passed', 'skipped', 'passed'), file('failed', 'passed', 'failed', 'todo')];
  expect(summarise({ testResults })).toBe('3 passed, 1 failed, 2 skipped');
});

test('counts a file that failed to load, or in its set-up, as a failure', () => {
  expect(summarise({ testResults: [file('failed'), file('failed', 'skipped')] })).toBe('0 passed, 2 failed, 1 skipped');
});
