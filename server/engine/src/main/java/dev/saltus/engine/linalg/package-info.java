/**
 * Small matrix kernels on flat row-major arrays, and the {@code Riccati} recursion built from them.
 * Where loops would be short, {@code Assembler} generates the code for one size or pattern instead.
 */
@NullMarked
package dev.saltus.engine.linalg;

import org.jspecify.annotations.NullMarked;
