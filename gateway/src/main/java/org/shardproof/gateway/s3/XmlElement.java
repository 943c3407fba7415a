package org.shardproof.gateway.s3;

import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.tree.RawNames;
import org.shardproof.gateway.buckets.S3Error;

/** An element of a request's body. */
record XmlElement(String name, String text, List<XmlElement> children) {
    /** Enough for the longest list of parts. */
    static final int MOST_BYTES = 4 << 20;

    private static final int MOST_ELEMENTS = 50_000;
    private static final int MOST_LEVELS = 8;

    /** Counts what it reads. */
    private static final class Parser {
        private int elements;

        XmlElement element(XMLStreamReader in, int level) throws XMLStreamException {
            elements++;
            S3Error.MALFORMED_XML.unless(
                    elements <= MOST_ELEMENTS && level <= MOST_LEVELS, "The XML has too many elements or levels");
            String name = in.getLocalName();
            StringBuilder text = new StringBuilder();
            List<XmlElement> children = new ArrayList<>();
            for (int event = in.next(); event != XMLStreamConstants.END_ELEMENT; event = in.next()) {
                if (event == XMLStreamConstants.START_ELEMENT) {
                    children.add(element(in, level + 1));
                } else if (in.isCharacters()) {
                    text.append(in.getText());
                }
            }
            return new XmlElement(name, text.toString(), children);
        }
    }

    static XmlElement parse(byte[] body) {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        String text = RawNames.text(body);
        S3Error.MALFORMED_XML.unless(RawNames.isUtf8(text), "The XML is not UTF-8");
        try {
            XMLStreamReader in = factory.createXMLStreamReader(
                    new StringReader(text.startsWith("\uFEFF") ? text.substring(1) : text));
            in.nextTag();
            return new Parser().element(in, 1);
        } catch (XMLStreamException e) {
            throw S3Error.MALFORMED_XML.because("The body is not well-formed XML, or has a DTD");
        }
    }

    List<XmlElement> all(String child) {
        return children.stream().filter(element -> element.name.equals(child)).toList();
    }

    @Nullable
    XmlElement find(String child) {
        return children.stream()
                .filter(element -> element.name.equals(child))
                .findFirst()
                .orElse(null);
    }

    XmlElement require(String child) {
        return S3Error.MALFORMED_XML.ifNull(find(child), child + " is missing");
    }

    @Nullable
    String textOf(String child) {
        XmlElement found = find(child);
        return found == null ? null : found.text;
    }

    /** Its text, which must be one of these. */
    String oneOf(String... choices) {
        S3Error.MALFORMED_XML.unless(
                List.of(choices).contains(text.strip()), name + " must be " + String.join(" or ", choices));
        return text.strip();
    }

    int integer() {
        S3Error.MALFORMED_XML.unless(text.strip().matches("-?[0-9]{1,9}"), name + " must be a whole number");
        return Integer.parseInt(text.strip());
    }
}
