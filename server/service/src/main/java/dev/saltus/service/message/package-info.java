/**
 * Readers turn requests into the engine's types, and writers turn its outcomes into messages. This
 * package holds what tasks share. Every task uses {@link dev.saltus.service.message.ScenarioReader}
 * and {@link dev.saltus.service.message.ResultWriter}.
 */
@NullMarked
package dev.saltus.service.message;

import org.jspecify.annotations.NullMarked;
