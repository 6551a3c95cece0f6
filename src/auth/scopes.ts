/** Services grant these without listing them, or under other names, so their absence from `scope` means nothing. */
const UNECHOED = /^(?:openid|offline_access|email|profile)$|(?:^|\/)\.default$/;
/** Services add these by themselves, so their presence says nothing either. */
const ABOUT_THE_USER = /^(?:openid|offline_access)$|(?:^|\/userinfo\.)(?:email|profile)$/;

/**
 * The scopes that the user left unticked. RFC 6749 lets a service grant scopes under other names; if it does, nothing
 * is reported.
 */
export function withheldScopes(asked: string[], granted: string[], mayRename: boolean): string[] {
  const absent = asked.filter((scope) => !granted.includes(scope) && !UNECHOED.test(scope));
  if (!mayRename) return absent;
  const telling = granted.filter((scope) => !ABOUT_THE_USER.test(scope));
  if (telling.some((scope) => !asked.includes(scope))) return [];
  // A wider scope stands for those within it, as "user" does for "user:email" and "read:user".
  return absent.filter((scope) => !scope.split(/[:.]/).some((part) => telling.includes(part)));
}
