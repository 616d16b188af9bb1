/** The cache on Redis. Not API. */
@NullMarked
package io.kafkadedup.internal.cache.redis;

import org.jspecify.annotations.NullMarked;
