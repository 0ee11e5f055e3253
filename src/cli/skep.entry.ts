import { failureText, start } from './start.js';

const args = process.argv.slice(2);
try {
  // Starting skips the general parser, which takes longer to load than the server does to listen.
  if (args[0] === 'start' && !args.some((arg) => arg === '--help' || arg === '-h')) await start(args.slice(1));
  else await (await import('./commands.js')).runCommand(args);
} catch (error) {
  process.stderr.write(`skep: ${failureText(error)}\n`);
  process.exit(1);
}
