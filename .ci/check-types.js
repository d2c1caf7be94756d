// `tsc --noEmit`, except that a script in tsconfig.json's "exclude" stays unchecked even when a checked one imports it.

import ts from "typescript";

/** @type {ts.FormatDiagnosticsHost} */
const paths = { getCanonicalFileName: (name) => name, getCurrentDirectory: process.cwd, getNewLine: () => "\n" };

const { config, error } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
if (error) throw new Error(ts.formatDiagnostic(error, paths));

const { fileNames, options, errors } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
const program = ts.createProgram(fileNames, options);
const faults = [...errors];
for (const name of fileNames) {
  faults.push(...ts.getPreEmitDiagnostics(program, program.getSourceFile(name)));
}

process.stdout.write(ts.formatDiagnostics(ts.sortAndDeduplicateDiagnostics(faults), paths));
if (faults.length) process.exitCode = 1;
