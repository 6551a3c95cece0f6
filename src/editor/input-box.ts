import vscode = require('vscode');
import type { Question } from '../auth/prompts';
import { asQuotaError, Cancelled } from '../platform/errors';
import { t } from '../quota/language';
import { inert } from '../view/format';

/** Stays open while the answer is tried, and says what is wrong with one that is refused. */
export function input({
  title,
  prompt,
  link,
  secret,
  value = '',
  validate,
  verify,
}: Question): Promise<string> {
  const box = Object.assign(vscode.window.createInputBox(), {
    title,
    prompt: link ? `[${link.text}](${link.url}) · ${prompt}` : prompt,
    value,
    password: secret ?? false,
    ignoreFocusOut: true,
  });
  const closed = new AbortController();

  async function faultIn(text: string): Promise<string | undefined> {
    const mistake = validate?.(text);
    if (mistake !== undefined || !verify) return mistake;
    box.busy = true;
    box.validationMessage = { message: t('Checking…'), severity: vscode.InputBoxValidationSeverity.Info };
    try {
      await verify(text, closed.signal);
      return undefined;
    } catch (error) {
      return inert(asQuotaError(error).message);
    } finally {
      box.busy = false;
    }
  }

  return new Promise<string>((resolve, reject) => {
    box.onDidChangeValue((text) => box.busy || (box.validationMessage = validate?.(text)));
    box.onDidAccept(async () => {
      if (box.busy) return;
      const text = box.value;
      const fault = await faultIn(text);
      if (fault) box.validationMessage = fault;
      else resolve(text);
    });
    box.onDidHide(() => reject(new Cancelled()));
    box.show();
  }).finally(() => {
    closed.abort();
    box.dispose();
  });
}
