/**
 * TLS and who may call, from files that can change while the server runs. Start at {@link
 * dev.saltus.service.security.Authenticator}.
 */
@NullMarked
package dev.saltus.service.security;

import org.jspecify.annotations.NullMarked;
