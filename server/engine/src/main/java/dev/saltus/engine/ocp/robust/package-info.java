/**
 * Multi-stage robust optimal control: a tree of stages, its replay, and what is tried on it. Start
 * at {@link dev.saltus.engine.ocp.robust.TreeProgram}.
 */
@NullMarked
package dev.saltus.engine.ocp.robust;

import org.jspecify.annotations.NullMarked;
