/** Completes the OpenAPI document that the server makes from the resources. */
@NullMarked
package org.shardproof.web.openapi;

import org.jspecify.annotations.NullMarked;
