// What Metro needs in order to find the libraries here, and the clients at the top of the checkout.
const { join } = require('node:path');

exports.folders = [join(__dirname, 'node_modules'), join(__dirname, '../../../../node_modules')];

/** The `main` of the AWS SDK's packages is for Node alone, so an app must have Metro take their `module`. */
exports.resolveRequest = (context, name, platform) => {
  const isAws = /^@(aws-sdk|aws|smithy)\//.test(name);
  const mainFields = isAws ? ['react-native', 'browser', 'module', 'main'] : context.mainFields;
  return context.resolveRequest({ ...context, mainFields }, name, platform);
};
