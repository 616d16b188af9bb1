/** What an application implements to find ids or to store them in its own way. */
@NullMarked
package io.kafkadedup.spi;

import org.jspecify.annotations.NullMarked;
