/** What makes two ids the same, wherever they were found. Not API. */
@NullMarked
package io.kafkadedup.internal.locate.id;

import org.jspecify.annotations.NullMarked;
