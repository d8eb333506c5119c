import { withDevloader } from '@x/devloader/next';

export default withDevloader({});
