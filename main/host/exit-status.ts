/** Exit statuses. Those named after signals are what a shell reports for a process that the signal killed. */
export const EXIT = {
  success: 0,
  failure: 1,
  badInput: 2,
  timeout: 124,
  SIGHUP: 129,
  SIGINT: 130,
  SIGQUIT: 131,
  SIGPIPE: 141,
  SIGTERM: 143,
} as const;
