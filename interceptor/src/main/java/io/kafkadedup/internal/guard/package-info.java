/**
 * {@code once=true}: runs a listener once for each id, whatever its framework. Start at {@code
 * OnceGuard}. Not API.
 */
@NullMarked
package io.kafkadedup.internal.guard;

import org.jspecify.annotations.NullMarked;
