/** Lists the commands with their arguments and flags, hidden ones too, and the rules that `rules` prints. */
export async function commandLines(build) {
  const { buildProgram } = await build.load('dist/local/cli/program.js');
  const rules = JSON.parse((await build.run('rules', '--json')).stdout);
  return [...linesOf('command', buildProgram()), ...rules.map(({ id }) => `rule ${id}`)];
}

function* linesOf(parent, command) {
  for (const name of [command.name(), ...command.aliases()]) {
    const at = `${parent} ${name}`;
    yield at;
    for (const [index, { required, variadic, argChoices = [] }] of command.registeredArguments.entries()) {
      const argument = `argument ${index + 1}`;
      yield* [argument, ...argChoices.map((choice) => `${argument} = ${choice}`)].map((line) => `${at} ${line}`);
      if (variadic) yield `${at} ${argument} and more`;
      if (required) yield `${at} requires ${argument}`;
    }
    for (const { short, long, required, optional, mandatory, argChoices = [] } of command.options) {
      for (const flag of [short, long].filter(Boolean)) {
        if (!required) yield `${at} ${flag}`;
        if (required || optional) yield `${at} ${flag} VALUE`;
      }
      yield* argChoices.map((choice) => `${at} ${long} = ${choice}`);
      if (mandatory) yield `${at} requires ${long}`;
    }
    for (const inner of command.commands) yield* linesOf(at, inner);
  }
}
