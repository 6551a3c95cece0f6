import { sayLabel, t, type Remedy } from '../quota/language';

export function remedyInEditor({ kind, title }: Remedy): string {
  return {
    doctor: t('Run Doctor to see why.'),
    'report-fault': t('Run Doctor and report it.'),
    'report-figure': t('Update Quota Glance, or use Report a Wrong Figure.'),
    refresh: t('Then refresh.'),
    'log-in': t('Log in again.'),
    'sign-in': t('Connect Again can open a terminal for that.'),
    connect: title
      ? t('Run “Quota: Connect” and choose “{0}”.', sayLabel(title))
      : t('Run “Quota: Connect” for that.'),
    reconnect: t('Connect it again to get figures.'),
    'undo-connect': t('Disconnect restores it.'),
    'set-reserve': t('Set the reserve again.'),
    'undo-reserve': t('Remove the Reserve restores it.'),
    record: t('Turn recording on again.'),
    'undo-record': t('Stop Recording restores it.'),
    'turn-on': t('Turn it on there, or remove the reserve.'),
  }[kind];
}
