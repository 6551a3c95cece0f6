import { OutOfReach, QuotaError } from '../platform/errors';
import { folderNamed } from '../platform/paths';
import { cleanPasted } from '../platform/text';
import { t } from '../quota/language';
import type { LoginContext } from './provider';

/** A vendor's program, and how to look for it. */
export interface Findable {
  name: string;
  provider: string;
  /** `remembered` is a file that was found or chosen at an earlier Login. */
  find(remembered: string | null): string | undefined;
}

export function notFound(name: string): OutOfReach {
  return new OutOfReach(
    'not-installed',
    '{0} was not found on PATH or in the usual folders. Install it, or connect it again and choose its file.',
    name,
  );
}

/** The program to connect. Where none is found, the user may point at its file. */
export async function findOrAsk(program: Findable, context: LoginContext): Promise<string> {
  const connections = context.store.connections.list();
  const earlier = connections.find(({ provider, executable }) => provider === program.provider && executable);
  const found = program.find(earlier?.executable ?? null);
  if (found) return found;
  const answer = await context.prompts.chooseProgram(
    t(
      '{0} was not found on PATH or in the usual folders. If it is installed, choose its file.',
      program.name,
    ),
  );
  if (answer === null) throw notFound(program.name);
  const file = folderNamed(cleanPasted(answer));
  const chosen = program.find(file);
  if (chosen) return chosen;
  throw new QuotaError(
    'bad-file',
    '{0} is not a program, or is inside the workspace, where nothing is run. Choose another file.',
    file,
  );
}
