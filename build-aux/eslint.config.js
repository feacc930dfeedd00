const js = require('@eslint/js');
const globals = require('globals');

module.exports = [
  js.configs.recommended,
  { languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['page/*.js'], languageOptions: { sourceType: 'module' } },
  { files: ['page/*.js', 'tests/support/*.js'], languageOptions: { globals: globals.browser } },
];
