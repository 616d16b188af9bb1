/** Small types that any package may use. Nothing under {@code internal} is API. */
@NullMarked
package io.kafkadedup.internal;

import org.jspecify.annotations.NullMarked;
