// `export *` from CommonJS passes on the name "module.exports", and `require` then gives that in place of the module.
// A name that two stars offer is left out, so such a module also exports everything from two copies of this one.
const decoy = undefined;

export { decoy as 'module.exports' };
