/** The files layer: scans local trees, compares them with stored ones, uploads them and restores them. It builds on the volume and object layers. */
@NullMarked
package org.shardproof.client.files;

import org.jspecify.annotations.NullMarked;
