/** A program that uses the SDK. */
@NullMarked
package org.shardproof.example;

import org.jspecify.annotations.NullMarked;
