/**
 * All that the agent and its commands use of the library. {@link
 * io.kafkadedup.internal.facade.SettingsFacade} answers questions about settings before there is a
 * consumer. {@link io.kafkadedup.internal.facade.CommandFacade} gives a command the ids that a
 * consumer with the same settings would find or has stored. Not API.
 */
@NullMarked
package io.kafkadedup.internal.facade;

import org.jspecify.annotations.NullMarked;
