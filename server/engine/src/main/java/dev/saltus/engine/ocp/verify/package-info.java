/**
 * Checks an answer: simulates its plan again, keeps the evidence that it is optimal, and words the
 * verdict. Start at {@link dev.saltus.engine.ocp.verify.Verifier}.
 */
@NullMarked
package dev.saltus.engine.ocp.verify;

import org.jspecify.annotations.NullMarked;
