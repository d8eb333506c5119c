import { withDevloader } from '@x/devloader/next';

// devloader needs neither setting. They keep Next from writing files here and from asking the registry about upgrades.
export default withDevloader({
  agentRules: false,
  experimental: { agentUpgrade: false },
});
