/** The off-heap table. Not API. */
@NullMarked
package io.kafkadedup.internal.cache.compact;

import org.jspecify.annotations.NullMarked;
