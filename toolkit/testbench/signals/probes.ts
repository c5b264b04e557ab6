/** What `await`, printers and test runners ask of any object. */
export const PROBES =
  /^(then|toJSON|toString|valueOf|constructor|inspect|asymmetricMatch|nodeType|tagName|hasAttribute|_isMockFunction|\$\$typeof|@@.*)$/;
