/** Installs, configures, starts and stops a Payara server, and deploys the EAR to it. */
@NullMarked
package org.shardproof.cli.payara;

import org.jspecify.annotations.NullMarked;
