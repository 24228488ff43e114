// These share one server, which costs seconds to start.
import './sdk/checking';
import './sdk/built';
import './sdk/charging';
import './sdk/routes';
import './sdk/release-0.1.0';
