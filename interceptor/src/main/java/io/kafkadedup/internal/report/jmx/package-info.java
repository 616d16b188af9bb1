/** The MBeans. Their names and attributes are kept for good; their classes are not. Not API. */
@NullMarked
package io.kafkadedup.internal.report.jmx;

import org.jspecify.annotations.NullMarked;
