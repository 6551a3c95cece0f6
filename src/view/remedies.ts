import { sayLabel, t, type Remedy } from '../quota/language';

export function remedyInEditor({ kind, title }: Remedy): string {
  return {
    doctor: t('Run Doctor to see why.'),
    'report-fault': t('Run Doctor and report it.'),
    'report-figure': t('Update Quota Glance, or use Report a Wrong Figure.'),
    refresh: t('Then refresh.'),
    'log-in': t('Log in again.'),
    'sign-in': t('Login can open a terminal for that.'),
    connect: title ? t('Connect “{0}” with Login.', sayLabel(title)) : t('Connect it with Login.'),
    reconnect: t('Connect it again to get figures.'),
    'undo-connect': t('Logout restores it.'),
    'set-reserve': t('Set the reserve again.'),
    'undo-reserve': t('Remove the Reserve restores it.'),
    'turn-on': t('Turn it on there, or remove the reserve.'),
  }[kind];
}
