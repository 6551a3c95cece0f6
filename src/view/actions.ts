import type { Offer } from '../connect/offers';
import { t } from '../quota/language';
import { REMEDIES, type Problem } from '../quota/model';
import type { Action } from './panel-model';

/** The one action that helps with a problem. */
export function actionFor({ code, link }: Problem, account: string | null): Action {
  const kind = link ? 'link' : REMEDIES[code];
  const labels = {
    refresh: t('Refresh'),
    login: t('Login'),
    doctor: t('Run Doctor'),
    settings: t('Open Settings'),
    link: t('Open the Page'),
  };
  return { kind, label: labels[kind], subject: account };
}

export function connectAction({ provider, title }: Offer): Action {
  // A provider that needs no set-up may be on screen already, so the action names the tool instead.
  const name = provider.sources.every(({ offer }) => offer) ? provider.label : title;
  return { kind: 'connect', label: t('Connect {0}', name), subject: provider.id };
}
