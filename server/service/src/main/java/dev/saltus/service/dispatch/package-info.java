/**
 * Takes a call from the network to a worker and back, or refuses it. {@link
 * dev.saltus.service.dispatch.Dispatcher} admits it, and an {@code AdmittedCall} sees it through.
 */
@NullMarked
package dev.saltus.service.dispatch;

import org.jspecify.annotations.NullMarked;
