import type { ReactNode } from 'react'
import { Link } from 'react-router'
import { useAppSelector } from '../../app/hooks.ts'
import { PlantArt } from '../../components/PlantArt.tsx'
import { Price } from '../../components/Price.tsx'
import type { Product } from '../../types.ts'
import { AddToCart } from '../cart/AddToCart.tsx'
import { selectVisibleProducts } from '../search/search-slice.ts'
import { SearchBar } from '../search/SearchBar.tsx'
import { catalogApi } from './catalog-api.ts'

export function CatalogPage(): ReactNode {
  const { isSuccess, isError } = catalogApi.endpoints.getProducts.useQueryState()
  const products = useAppSelector(selectVisibleProducts)
  const progress = isError ? 'The catalogue did not load.' : 'Loading the plants…'
  return (
    <>
      <div className="hero">
        <h1>Plants for every windowsill</h1>
        <p className="muted">Fill a cart, then rewind it in the Retrace window.</p>
      </div>
      <SearchBar />
      {products.length === 0 && (
        <p className="notice">{isSuccess ? 'No plant matches.' : progress}</p>
      )}
      <ul className="products" aria-label="Plants">
        {products.map((product) => (
          <ProductCard key={product.id} product={product} />
        ))}
      </ul>
    </>
  )
}

function ProductCard({ product }: { product: Product }) {
  return (
    <li className="product">
      <PlantArt id={product.id} />
      <h2>
        <Link to={`/plants/${product.id}`}>{product.name}</Link>
      </h2>
      <p className="latin">{product.latinName}</p>
      <div className="row">
        <Price cents={product.price} />
        <AddToCart product={product} />
      </div>
    </li>
  )
}
