import type { Edit } from '../auth/prompts';
import { Installation, type Proposal } from '../profiles/installation';
import { Profiles } from '../profiles/profiles';
import { FIGURES, type Profile, type RouteKind, type Tool } from '../profiles/tool';
import type { Driver, Login, LoginContext } from '../providers/provider';
import { t } from '../quota/language';

/** For a tool with one settings folder, and its status line as the only route. */
export function statusLineDriver(tool: Tool, statusLine: RouteKind): Driver {
  return {
    async login(context) {
      const profile = new Profiles(tool, context.store).own();
      const proposal = await proposeFigures(
        await Installation.of(profile, context.store),
        [statusLine],
        context,
      );
      const message = t('Connected. Figures arrive when {0} next answers in a terminal.', tool.label);
      return loginBy(proposal, profile, message);
    },
  };
}

export function proposeFigures(
  installation: Installation,
  routes: RouteKind[],
  { prompts }: LoginContext,
  option?: Edit['option'],
): Promise<Proposal> {
  const message = t('Let {0} send its quota figures to Quota Glance?', installation.profile.tool.label);
  return installation.propose(FIGURES, routes, { message, action: t('Connect'), option }, prompts);
}

/** `message` is said if the proposal changes the tool's settings. */
export function loginBy(proposal: Proposal, profile: Profile, message: string): Login {
  const unchanged = t(
    'Connected. The settings of {0} already named Quota Glance, and were not changed.',
    profile.tool.label,
  );
  return { profile, proposal, message: proposal.isChanged ? message : unchanged };
}
