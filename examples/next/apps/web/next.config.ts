import { withDevloader } from '@x/devloader/next';

export default withDevloader({
  // Keeps Next from asking the registry about upgrades. devloader needs nothing here.
  experimental: { agentUpgrade: false },
});
