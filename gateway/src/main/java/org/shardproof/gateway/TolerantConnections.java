package org.shardproof.gateway;

import static java.util.Objects.requireNonNullElse;

import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpHeaderValue;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.internal.HttpConnection;

/**
 * Takes requests that S3 takes, and that no setting makes Jetty take: a path with a NUL or with more {@code ..} than names, and an
 * unknown {@code Expect}. Such a path gets past Jetty in disguise.
 */
public final class TolerantConnections extends HttpConnectionFactory {
    private static final String DISGUISE = "/-/raw/";

    TolerantConnections(HttpConfiguration http) {
        super(http);
    }

    /** As the client sent it. */
    public static String rawPath(Request request) {
        String path = requireNonNullElse(request.getHttpURI().getPath(), "");
        return path.startsWith(DISGUISE)
                ? path.substring(DISGUISE.length()).replace("%7C", "/").replace("%25", "%")
                : path;
    }

    @Override
    public Connection newConnection(Connector connector, EndPoint endPoint) {
        HttpConnection connection = new HttpConnection(getHttpConfiguration(), connector, endPoint) {
            @Override
            protected HttpStreamOverHTTP1 newHttpStream(String method, String uri, HttpVersion version) {
                try {
                    return stream(method, uri, version);
                } catch (IllegalArgumentException refused) {
                    String[] halves = uri.split("\\?", 2);
                    halves[0] = DISGUISE + halves[0].replace("%", "%25").replace("/", "%7C");
                    return stream(method, String.join("?", halves), version);
                }
            }

            private HttpStreamOverHTTP1 stream(String method, String uri, HttpVersion version) {
                return new HttpStreamOverHTTP1(method, uri, version) {
                    @Override
                    public void parsedHeader(HttpField field) {
                        if (field.getHeader() != HttpHeader.EXPECT
                                || field.contains(HttpHeaderValue.CONTINUE.asString())) {
                            super.parsedHeader(field);
                        }
                    }
                };
            }
        };
        connection.setTransferEncodingChunkMaxLength(getTransferEncodingChunkMaxLength());
        return configure(connection, connector, endPoint);
    }
}
