package org.shardproof.host.invitation;

import java.lang.reflect.Method;
import java.security.KeyManagementException;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/**
 * Changes the certificate of the nodes' listener while it runs. Payara's own way needs the admin listener, and breaks every
 * connection. So this goes by names inside Payara, which {@code JoinIT} shows to fit.
 */
final class PayaraListener {
    private static final String LISTENER = "http-listener-1";

    private PayaraListener() {}

    /** Open connections go on. A listener without TLS, as behind a proxy, stays as it is. */
    static void show(KeyManager[] keys) {
        try {
            Class<?> grizzly = Class.forName("com.sun.enterprise.v3.services.impl.GrizzlyService");
            Object service = Class.forName("org.glassfish.internal.api.Globals")
                    .getMethod("get", Class.class)
                    .invoke(null, grizzly);
            Method named = grizzly.getDeclaredMethod("getNetworkProxy", String.class);
            named.setAccessible(true);
            Object listener = call(named.invoke(service, LISTENER), "getUnderlyingListener");
            Object filters = listener.getClass()
                    .getMethod("getFilters", Class.class)
                    .invoke(listener, Class.forName("org.glassfish.grizzly.ssl.SSLBaseFilter"));
            for (Object filter : (List<?>) filters) {
                ((SSLContext) call(call(filter, "getServerSSLEngineConfigurator"), "getSslContext"))
                        .init(keys, new TrustManager[0], null);
            }
        } catch (ReflectiveOperationException | KeyManagementException e) {
            throw new ShardproofException(
                    ErrorCode.INTERNAL_ERROR, "this Payara takes up a certificate only when it starts: " + e, e);
        }
    }

    private static Object call(Object target, String method) throws ReflectiveOperationException {
        return target.getClass().getMethod(method).invoke(target);
    }
}
