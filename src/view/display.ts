import { itemsThatFit, v } from '../platform/fields';
import type { Thresholds } from '../quota/status';

export interface Display extends Thresholds {
  pins: readonly string[];
  /** Groups that the user never uses, named as pins are. */
  hidden: readonly string[];
  iconOnly: boolean;
  hideWhenHealthy: boolean;
  showWindow: boolean;
  showUsed: boolean;
  maskAddresses: boolean;
}

const flag = v.fallback(v.boolean(), false);
const names = itemsThatFit(v.string());
const percent = (fallback: number): v.GenericSchema<unknown, number> =>
  v.pipe(v.fallback(v.number(), fallback), v.toMinValue(0), v.toMaxValue(100));

const schema = v.object({
  warningPercent: percent(20),
  errorPercent: percent(5),
  hiddenGroups: names,
  showUsed: flag,
  maskAddresses: flag,
  'statusBar.pinned': names,
  'statusBar.iconOnly': flag,
  'statusBar.hideWhenHealthy': flag,
  'statusBar.showWindow': flag,
});

/** By their names under `quotaGlance`. */
export const DISPLAY_SETTINGS = Object.keys(schema.entries);

/** Nothing enforces a setting's schema, so a value that is missing or does not fit gives way to the default. */
export function displayFrom(settings: Record<string, unknown>): Display {
  const read = v.parse(schema, Object.fromEntries(DISPLAY_SETTINGS.map((name) => [name, settings[name]])));
  return {
    warningPercent: read.warningPercent,
    errorPercent: read.errorPercent,
    pins: read['statusBar.pinned'],
    hidden: read.hiddenGroups,
    iconOnly: read['statusBar.iconOnly'],
    hideWhenHealthy: read['statusBar.hideWhenHealthy'],
    showWindow: read['statusBar.showWindow'],
    showUsed: read.showUsed,
    maskAddresses: read.maskAddresses,
  };
}
